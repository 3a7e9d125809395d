"""The formats whose vertices and edges have named attributes. Each reader fills a `ParsedNetwork`."""
