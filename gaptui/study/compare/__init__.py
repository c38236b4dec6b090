"""From runs to conclusions."""
