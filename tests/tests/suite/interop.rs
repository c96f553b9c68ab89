//! tfhe's own keys, strings and integers, in and out.

use crate::{KEYS, refuses};
use dp_runtime::tfhe::prelude::*;
use dp_runtime::tfhe::{
    self, ConfigBuilder, FheAsciiString, FheInt8, FheUint2, FheUint8, FheUint16,
};
use dp_runtime::{
    Alphabet, ClientKey, Encoding, EncryptedText, Form, Options, Reveal, ServerKey, Text,
    recurrence, table,
};
use leuvenshtein::algorithms::{Leuvenshtein, Osa};
use leuvenshtein::{Comparison, TextOptions};
use std::sync::LazyLock;

static THEIRS: LazyLock<(tfhe::ClientKey, tfhe::ServerKey, ServerKey)> = LazyLock::new(|| {
    let (client, server) = tfhe::generate_keys(ConfigBuilder::default());
    let ours = ServerKey::from_tfhe(&server).unwrap();
    (client, server, ours)
});

#[test]
fn strings_go_in_and_integers_come_out() {
    let (client, server, key) = &*THEIRS;
    tfhe::set_server_key(server.clone());
    let import = |string: FheAsciiString| EncryptedText::from_fhe_string(key, &string).unwrap();
    let plain = import(FheAsciiString::try_encrypt("ab~", client).unwrap());
    let padded = import(FheAsciiString::try_encrypt_with_padding("b~c", 2, client).unwrap());
    assert_eq!(
        (plain.len(), plain.is_padded(), padded.len(), padded.is_padded()),
        (3, false, 5, true)
    );

    let ours = ClientKey::from_tfhe(client.clone()).unwrap();
    let selectors = TextOptions::new().encrypt(&ours, "b~").unwrap();
    for (run, expected) in [
        (Leuvenshtein::run(key, &plain, &padded, &Options::new()), 2),
        (Leuvenshtein::run(key, "b~cdefg", &padded, &Options::new()), 4),
        (Leuvenshtein::run(key, &selectors, &plain, &Options::new()), 1),
        (Leuvenshtein::run(key, &plain, "", &Options::new()), 3),
    ] {
        let score = run.unwrap().result;
        let number: FheUint16 = score.to_fhe_uint(key).unwrap();
        let doubled: u16 = (&number + &number).decrypt(client);
        assert_eq!((doubled, ours.decrypt(&score).unwrap()), (2 * expected, expected.into()));
        assert_eq!(score.at_most(key, 2).unwrap().decrypt(client), expected <= 2);
        refuses(KEYS.0.decrypt(&score), "another key");
    }
    refuses(Osa::run(key, &plain, &padded, &Options::new()), "without padding");
    refuses(
        Leuvenshtein::run(
            key,
            &padded,
            &TextOptions::new().pad(4).encrypt(&ours, "b").unwrap(),
            &Options::new(),
        ),
        "same way",
    );
    refuses(key.to_bytes(), "came from tfhe");

    let found = Leuvenshtein::plan()
        .search(key, &padded, &["b~"], &Options::new().cutoff(1))
        .unwrap()
        .result;
    assert_eq!(ours.decrypt_matches(&found).unwrap().matches[0].score, Some(1));
    assert!(found.is_of_list(&ours, &["b~"]).unwrap());
}

#[test]
fn bytes_go_in_and_one_bit_comes_out() {
    let (client, _, key) = &*THEIRS;
    let bytes = EncryptedText::from_fhe_bytes(
        key,
        &"aé".bytes().map(|byte| FheUint8::encrypt(byte, client)).collect::<Vec<_>>(),
    )
    .unwrap();
    let any = |list: &[&str]| {
        let found = Leuvenshtein::plan()
            .search(key, &bytes, list, &Options::new().cutoff(0).reveal(Reveal::Any))
            .unwrap()
            .result;
        found.to_fhe_bool(key).unwrap().decrypt(client)
    };
    assert_eq!([any(&["aè", "aé"]), any(&["aè", "aC)"])], [true, false]);
}

#[test]
fn a_server_key_of_other_secrets_is_noticed_at_decryption() {
    let text = TextOptions::new().encrypt(&KEYS.0, "a").unwrap();
    refuses(
        KEYS.0.decrypt(
            &Comparison::new().distance(&THEIRS.2, &text, &text, &Options::new()).unwrap().result,
        ),
        "another key",
    );
}

#[test]
fn keys_of_other_parameters_are_refused() {
    let parameters = tfhe::shortint::parameters::PARAM_MESSAGE_2_CARRY_2_KS_PBS_GAUSSIAN_2M128;
    let (client, server) = tfhe::generate_keys(
        ConfigBuilder::with_custom_parameters(parameters).use_dedicated_oprf_key(false),
    );
    refuses(ServerKey::from_tfhe(&server), "other parameters");
    refuses(ClientKey::from_tfhe(client), "other parameters");
}

recurrence! {
    Losses(a, b) {
        S[0] = 0;
        S[i] = S[i-1] + if a[i] == b[i] { 1 } else { -3 };
    }
}

#[test]
fn negative_scores_need_a_signed_type() {
    let (client, server) = &*KEYS;
    let text = TextOptions::new().encrypt(client, "abcdef").unwrap();
    let score = Losses::run(server, &text, "abxxxx", &Options::new()).unwrap().result;
    let signed: FheInt8 = score.to_fhe_int(server).unwrap();
    assert_eq!(FheDecrypt::<i8>::decrypt(&signed, client.as_tfhe()), -10);
    refuses::<FheUint2, _>(score.to_fhe_uint(server), "-18..=6");
}

table! {
    LARGER(x: 0..=3, y: 0..=3) = max(x, y), ring = 32;
}

#[test]
fn a_table_on_its_own_works_on_tfhes_blocks() {
    let (client, server) = &*KEYS;
    let blocks: &tfhe::shortint::ClientKey = client.as_tfhe().as_ref().as_ref();
    for (x, y) in [(0, 0), (1, 3), (2, 1)] {
        let output = LARGER.apply(server, &[&blocks.encrypt(x), &blocks.encrypt(y)]).unwrap();
        assert_eq!(
            (blocks.decrypt(&output), LARGER.clear(&[x as i64, y as i64]).unwrap()),
            (x.max(y), x.max(y) as i64)
        );
    }
    refuses(
        LARGER.apply(server, &[&blocks.unchecked_encrypt(9), &blocks.encrypt(0)]),
        "outside 0..=3",
    );
}

#[test]
fn a_zero_byte_is_a_symbol_and_not_padding() {
    let (client, _, key) = &*THEIRS;
    let (ours, bytes) =
        (ClientKey::from_tfhe(client.clone()).unwrap(), Encoding::new(Alphabet::bytes()));
    let zeros = EncryptedText::from_fhe_bytes(
        key,
        &[0, 0, b'a'].map(|byte| FheUint8::encrypt(byte, client)),
    )
    .unwrap();
    let zeros = EncryptedText::from_bytes(&zeros.to_bytes().unwrap()).unwrap();
    let [padded, packed] = [bytes.clone(), bytes.form(Form::Packed)]
        .map(|form| ours.encrypt("a", &form.pad(3)).unwrap());
    let others: [(Text, i64); 6] = [
        ((&padded).into(), 2),
        ((&packed).into(), 2),
        ((&zeros).into(), 0),
        ("\0\0a".into(), 0),
        ((&[0, 300, 97]).into(), 1),
        ("a".into(), 2),
    ];
    for (other, expected) in others {
        for (a, b) in [((&zeros).into(), other), (other, Text::from(&zeros))] {
            let run = Leuvenshtein::run(key, a, b, &Options::new().cutoff(2)).unwrap();
            assert_eq!(ours.decrypt(&run.result).unwrap(), expected);
        }
    }
    let against_zeros = Leuvenshtein::run(key, &padded, "\0\0a", &Options::new()).unwrap();
    assert_eq!(ours.decrypt(&against_zeros.result).unwrap(), 2);
}
