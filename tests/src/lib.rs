//! The tests that span the workspace are in `tests`. Here the examples in the docs become tests.
