"""What comparing and tracing share: lines, tokens, sentence ends, matches, the line diff and the rising subsequence."""
