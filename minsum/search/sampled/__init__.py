"""The search for any distance at any size: small tables for the layout, samples for the borders."""
