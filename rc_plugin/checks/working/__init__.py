"""The lines behind resistances that a search found. Only a sheet loads and runs any of this."""
