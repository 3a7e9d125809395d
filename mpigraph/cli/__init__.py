"""What commands share: options, progress, the report and how they end. Internal."""
