//! Recurrences from biology and signal processing, whose costs the `costs` program prints.

use dp_runtime::recurrence;

recurrence! {
    /// Smith and Waterman's local alignment.
    pub Local(a, b) {
        H[i][0] = 0;
        H[0][j] = 0;
        H[i][j] = max(
            H[i-1][j] - 1,
            H[i][j-1] - 1,
            H[i-1][j-1] + if a[i] == b[j] { 2 } else { -1 },
            0,
        );
        result max(H[..][..]);
    }
}

recurrence! {
    /// Local alignment with BLAST's scores for DNA: a gap of `k` symbols costs `5 + 2 * k`.
    pub LocalAffine(a, b) {
        H[i][0] = 0;
        H[0][j] = 0;
        E[i][0] = -inf;
        F[0][j] = -inf;
        E[i][j] = max(E[i][j-1], H[i][j-1] - 5) - 2;
        F[i][j] = max(F[i-1][j], H[i-1][j] - 5) - 2;
        H[i][j] = max(E[i][j], F[i][j], H[i-1][j-1] + if a[i] == b[j] { 2 } else { -3 }, 0);
        result max(H[..][..]);
    }
}

recurrence! {
    /// Dynamic time warping, of series with 16 levels.
    pub Warping(a, b) {
        symbols 0..=15;
        W[0][0] = 0;
        W[i][0] = inf;
        W[0][j] = inf;
        W[i][j] = abs(a[i] - b[j]) + min(W[i-1][j], W[i][j-1], W[i-1][j-1]);
    }
}

recurrence! {
    /// The discrete Fréchet distance of such series.
    pub Frechet(a, b) {
        symbols 0..=15;
        W[0][0] = 0;
        W[i][0] = inf;
        W[0][j] = inf;
        W[i][j] = max(abs(a[i] - b[j]), min(W[i-1][j], W[i][j-1], W[i-1][j-1]));
    }
}

recurrence! {
    /// The length of the longest common substring.
    pub Substring(a, b) {
        L[i][0] = 0;
        L[0][j] = 0;
        L[i][j] = if a[i] == b[j] { L[i-1][j-1] + 1 } else { 0 };
        result max(L[..][..]);
    }
}

recurrence! {
    /// Viterbi's least cost of a path through a hidden Markov model with four states.
    pub FourStates(a) {
        symbols 0..=3;
        const EMIT = [[4, 2, 4, 3], [3, 4, 0, 1], [2, 2, 4, 1], [0, 0, 3, 1]];
        Best[0] = 0;
        V0[0] = 0;
        V1[0] = 0;
        V2[0] = 0;
        V3[0] = 0;
        V0[i] = EMIT[0][a[i]] + min(V0[i-1], V1[i-1] + 3, V2[i-1] + 2, V3[i-1] + 5);
        V1[i] = EMIT[1][a[i]] + min(V0[i-1] + 4, V1[i-1], V2[i-1] + 2, V3[i-1] + 2);
        V2[i] = EMIT[2][a[i]] + min(V0[i-1] + 4, V1[i-1] + 2, V2[i-1], V3[i-1] + 3);
        V3[i] = EMIT[3][a[i]] + min(V0[i-1] + 5, V1[i-1] + 5, V2[i-1] + 3, V3[i-1]);
        Best[i] = min(V0[i], V1[i], V2[i], V3[i]);
        result Best[m];
    }
}

recurrence! {
    /// The greatest sum of a stretch.
    pub BestRun(a) {
        symbols 0..=3;
        const GAIN = [-3, -1, 1, 2];
        V[0] = 0;
        V[i] = max(V[i-1] + GAIN[a[i]], 0);
        result max(V[..]);
    }
}

recurrence! {
    /// Levenshtein distance times -10.
    pub Tens(a, b) {
        H[i][0] = -10 * i;
        H[0][j] = -10 * j;
        H[i][j] = max(
            H[i-1][j] - 10,
            H[i][j-1] - 10,
            H[i-1][j-1] + if a[i] == b[j] { 0 } else { -10 },
        );
    }
}
