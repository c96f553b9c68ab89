//! Further distances, as a textbook writes them. The compiler derives their tables.

use dp_runtime::recurrence;

recurrence! {
    /// Optimal string alignment: Levenshtein, where swapping two neighbours is one edit too. No
    /// stretch is edited twice, so `CA` is 3 from `ABC`.
    pub Osa(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(
            D[i-1][j] + 1,
            D[i][j-1] + 1,
            D[i-1][j-1] + (a[i] != b[j]),
            if i > 1 && j > 1 && a[i] == b[j-1] && a[i-1] == b[j] { D[i-2][j-2] + 1 } else { inf },
        );
        at most 2 bootstraps;
    }
}

recurrence! {
    /// The fewest insertions and deletions. A substitution counts as both.
    pub Indel(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(D[i-1][j] + 1, D[i][j-1] + 1, D[i-1][j-1] + 2 * (a[i] != b[j]));
        at most 1 bootstrap;
    }
}

recurrence! {
    /// The positions at which two strings of one length differ.
    pub Hamming(a, b) {
        D[0] = 0;
        D[i] = D[i-1] + (a[i] != b[i]);
        at most 0 bootstraps;
    }
}

recurrence! {
    /// The least Levenshtein distance from the first string to any stretch of the second.
    pub Infix(a, b) {
        D[i][0] = i;
        D[0][j] = 0;
        D[i][j] = min(D[i-1][j] + 1, D[i][j-1] + 1, D[i-1][j-1] + (a[i] != b[j]));
        result min(D[m][..]);
        at most 1 bootstrap;
    }
}
