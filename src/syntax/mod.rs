//! Readers and the writer.
