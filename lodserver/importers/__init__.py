"""Turning the configuration of Pubby or Skosmos into a site's settings."""
