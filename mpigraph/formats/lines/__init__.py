"""The formats that have a record a line: a module each, with its reader and any writer."""
