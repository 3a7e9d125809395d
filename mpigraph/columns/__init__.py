"""What the columns of a table mean. Files, sheets and data frames all ask here, with a sample of rows."""
