//! Graph files for askdraw: bytes to a graph and back.
