"""Every background job: its record, its chunks, its progress and its result."""
