extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    OneCell(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        result V[m], argmin;
    }
}

dp_runtime::recurrence! {
    OtherExtreme(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        result max(V[..]), argmin;
    }
}

dp_runtime::recurrence! {
    OtherCells(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        result V[m], path(max(V[..]));
    }
}

dp_runtime::recurrence! {
    LateValue(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        result path(V[m]), V[m];
    }
}

dp_runtime::recurrence! {
    Twice(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        result V[m], path, path;
    }
}

dp_runtime::recurrence! {
    Joins(a, b) {
        D[i][0] = 1;
        D[0][j] = 1;
        D[i][j] = D[i-1][j] + D[i][j-1];
        result D[m][n], path;
    }
}

dp_runtime::recurrence! {
    Wide(a) {
        V[0] = 0;
        V[i] = V[i-1] + 1;
        result V[m], path;
        wide;
    }
}

dp_runtime::recurrence! {
    Tables(a, b) {
        input eq = a[i] == b[j];
        result sum(eq), path;
    }
}

fn main() {}
