"""From demands to the task of a relaxation: each piece is simplified, bounded and given a chart."""
