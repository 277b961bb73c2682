"""The pages of the supporting studies. Nothing here knows one kind from another but `layouts`."""
