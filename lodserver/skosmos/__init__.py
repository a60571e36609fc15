"""The answers of the Skosmos REST API, as plain data."""
