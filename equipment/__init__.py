"""The editable, versioned equipment databases."""
