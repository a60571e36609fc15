"""HTTP: negotiation, conditions, compression and the kinds of response."""
