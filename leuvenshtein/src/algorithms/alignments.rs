//! The distances again, with where and how.
//!
//! In each, the first branch keeps a symbol. Of equal branches the first wins, so from the end an
//! alignment prefers a match or a substitution, then an insertion, then a deletion.

use dp_runtime::recurrence;

recurrence! {
    /// Levenshtein distance, and one alignment that has it.
    pub Alignment(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(
            if a[i] == b[j] { D[i-1][j-1] } else { D[i-1][j-1] + 1 },
            D[i-1][j] + 1,
            D[i][j-1] + 1,
        );
        result D[m][n], path;
        at most 1 bootstrap;
    }
}

recurrence! {
    /// [`Infix`](super::Infix), and where the first best stretch ends.
    pub InfixEnd(a, b) {
        D[i][0] = i;
        D[0][j] = 0;
        D[i][j] = min(D[i-1][j] + 1, D[i][j-1] + 1, D[i-1][j-1] + (a[i] != b[j]));
        result min(D[m][..]), argmin;
        at most 1 bootstrap;
    }
}

recurrence! {
    /// [`InfixEnd`], and one alignment with a stretch that ends there.
    pub InfixAlignment(a, b) {
        D[i][0] = i;
        D[0][j] = 0;
        D[i][j] = min(
            if a[i] == b[j] { D[i-1][j-1] } else { D[i-1][j-1] + 1 },
            D[i-1][j] + 1,
            D[i][j-1] + 1,
        );
        result min(D[m][..]), argmin, path;
        at most 1 bootstrap;
    }
}

recurrence! {
    /// [`Indel`](super::Indel), and one alignment that has it.
    pub IndelAlignment(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(if a[i] == b[j] { D[i-1][j-1] } else { inf }, D[i-1][j] + 1, D[i][j-1] + 1);
        result D[m][n], path;
        at most 1 bootstrap;
    }
}

recurrence! {
    /// [`Hamming`](super::Hamming), and where the strings differ.
    pub HammingAlignment(a, b) {
        D[0] = 0;
        D[i] = if a[i] == b[i] { D[i-1] } else { D[i-1] + 1 };
        result D[m], path;
        at most 0 bootstraps;
    }
}
