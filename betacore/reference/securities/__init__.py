"""What is this security? `resolver` answers, for a row of a file or for typed text."""
