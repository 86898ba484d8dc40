"""Find delays: BRAND (Lin and Lee)."""
