"""From a problem to a certificate. The checker has the last word on all that is proposed here."""
