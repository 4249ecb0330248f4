"""Internal. The Processing provider."""
