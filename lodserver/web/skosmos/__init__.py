"""The HTTP side of the Skosmos REST API: its parameters, routes and description."""
