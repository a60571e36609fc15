"""What the terminology service offers, and its description in OpenAPI."""
