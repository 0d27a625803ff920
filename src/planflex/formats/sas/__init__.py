"""The SAS files that Fast Downward's translator writes."""
