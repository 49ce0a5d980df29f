"""Reading any table or settings file that a person saved."""
