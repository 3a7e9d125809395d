"""From other libraries' objects to checked arrays of our own. No input is changed or shared."""
