extern crate dp_refusals as dp_runtime;

dp_runtime::recurrence! {
    Number(a) {
        const BIG = 2000000;
    }
}

dp_runtime::recurrence! {
    Deep(a) {
        const DEEP = - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - - 1;
    }
}

dp_runtime::recurrence! {
    Wide(a) {
        V[0] = 0;
        V[i] = abs(abs(abs(abs(abs(abs(abs(abs(abs(abs(abs(V[i-1])))))))))));
    }
}

dp_runtime::recurrence! {
    Constant(a) {
        V[0] = 0;
        V[i] = min(V[i-1], 1000000 * 1000000);
    }
}

dp_runtime::recurrence! {
    Matrices(a) {
        V0[i] = 0; V1[i] = 0; V2[i] = 0; V3[i] = 0; V4[i] = 0; V5[i] = 0;
        V6[i] = 0; V7[i] = 0; V8[i] = 0; V9[i] = 0; V10[i] = 0; V11[i] = 0;
        V12[i] = 0; V13[i] = 0; V14[i] = 0; V15[i] = 0; V16[i] = 0; V17[i] = 0;
        V0[0] = 0;
        result V0[m];
    }
}

dp_runtime::recurrence! {
    Statements(a) {
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
        wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide; wide;
    }
}

fn main() {}
