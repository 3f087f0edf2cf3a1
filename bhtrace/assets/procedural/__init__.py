"""The seeded patterns of a disk's gas."""
