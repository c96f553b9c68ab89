//! Levenshtein distance at one bootstrap a cell.
//!
//! A cell holds the differences `dv = D[i][j] - D[i-1][j]` and `dh = D[i][j] - D[i][j-1]`, which
//! stay within -1 to 1 however long the strings are. Both follow from one table.

use dp_runtime::recurrence;

recurrence! {
    /// Levenshtein distance, with the key and ring that the compiler finds.
    pub Leuvenshtein(a, b) {
        input eq: 0..=1 = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;

        table LUT_MIN = 1 + min(-eq, dv, dh);

        next dv = LUT_MIN - dh;
        next dh = LUT_MIN - dv;
        result corner(dv, dh);
        allow band, cap;
        at most 1 bootstrap;
    }
}

recurrence! {
    /// The paper's pipeline: on compact text, `EQ`, then `EQ_9`, then `LUT_MIN` with the quiet key.
    ///
    /// The entries are those of the quiet key. The paper prints [`PaperFirstKey`]'s beside it.
    pub Paper(a, b) {
        input eq: 0..=1 = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;

        table EQ(x: 0..=15, y: 0..=15) = x == y,
            key = x - y, ring = 32, entries = [1];
        table EQ_9(x: 0..=7, y: 0..=7, low: 0..=1) = 9 * (x == y && low),
            key = 2 * (x - y) + (1 - low), ring = 32, entries = [9];
        equality EQ, EQ_9;

        table LUT_MIN = 1 + min(-eq, dv, dh),
            key = (1 - dv) + 3 * (1 + dh) + 9 * eq, ring = 32,
            entries = [0, 0, 0, 1, 1, 0, 1, 1, 0];

        next dv = LUT_MIN - dh;
        next dh = LUT_MIN - dv;
        result corner(dv, dh);
        allow band, cap;
    }
}

recurrence! {
    /// The paper's first key, whose noise grows by 26 a step where the quiet key's grows by 14.
    pub PaperFirstKey(a, b) {
        input eq: 0..=1 = a[i] == b[j];
        state dv: -1..=1 from left, border 1;
        state dh: -1..=1 from above, border 1;

        table LUT_MIN = 1 + min(-eq, dv, dh),
            key = (1 + dv) + 3 * (1 + dh) + 9 * eq, ring = 32,
            entries = [0, 0, 0, 0, 1, 1, 0, 1, 1];

        next dv = LUT_MIN - dh;
        next dh = LUT_MIN - dv;
        result corner(dv, dh);
        allow band, cap;
    }
}
