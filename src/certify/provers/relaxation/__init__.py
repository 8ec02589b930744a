"""The relaxation."""
