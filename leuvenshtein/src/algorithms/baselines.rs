//! The two algorithms that the paper measures itself against.

use dp_runtime::recurrence;

recurrence! {
    /// Levenshtein distance by Wagner and Fischer: absolute values, in tfhe's radix integers.
    pub WagnerFischer(a, b) {
        D[i][0] = i;
        D[0][j] = j;
        D[i][j] = min(min(D[i-1][j], D[i][j-1]) + 1, D[i-1][j-1] + (a[i] != b[j]));
        wide;
    }
}

recurrence! {
    /// Levenshtein distance by Myers: each difference as a plus bit and a minus bit.
    pub Myers(a, b) {
        input Eq = a[i] == b[j];
        state Pv: 0..=1 from left, border 1;
        state Mv: 0..=1 from left, border 0;
        state Ph: 0..=1 from above, border 1;
        state Mh: 0..=1 from above, border 0;

        table Xv = Eq | Mv;
        table Xh = Eq | Mh;
        table NEXT_PV = Mh | !(Xv | Ph);
        table NEXT_MV = Ph & Xv;
        table NEXT_PH = Mv | !(Xh | Pv);
        table NEXT_MH = Pv & Xh;

        next Pv = NEXT_PV;
        next Mv = NEXT_MV;
        next Ph = NEXT_PH;
        next Mh = NEXT_MH;
        result corner(Pv - Mv, Ph - Mh);
        allow band, cap;
    }
}
