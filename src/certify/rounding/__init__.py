"""From numerical proposals to the exact data of an enclosure. Not trusted: the checker has the last word."""
