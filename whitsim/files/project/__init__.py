"""A project on disk, the shipped examples, and what a project exports."""
