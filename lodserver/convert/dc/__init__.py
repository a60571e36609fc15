"""A keyword-indexed collection from tables, OAI-PMH responses and web pages."""
