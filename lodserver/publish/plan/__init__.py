"""Reading files into releases, and deciding what is permanent about them. Nothing is written."""
