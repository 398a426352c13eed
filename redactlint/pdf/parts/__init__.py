"""What does a document hold beside its pages? Fields, tags, strings, attachments, metadata and revisions."""
