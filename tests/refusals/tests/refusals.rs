//! Each file in `cases` must fail to compile with the message recorded beside it.
//! After changing a message, record it again with `TRYBUILD=overwrite` and read the diff.

#[test]
fn refusals_keep_their_messages() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
