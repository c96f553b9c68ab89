//! Each stage's output, for declarations that stand for their kinds. After changing a stage, run
//! with `INSTA_UPDATE=always` and read the difference in `snapshots`.

mod fixture;
mod proofs;
mod stages;
mod warnings;
