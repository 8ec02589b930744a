"""The lower proof."""
