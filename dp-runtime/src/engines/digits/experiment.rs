//! The noise of every gadget's keys, held against real ciphertexts. `--nocapture` prints the
//! figures, and `NOISE_SCALE` lengthens the run.

use crate::base::error::Error;
use crate::base::identity::KeyId;
use crate::base::meter::Meter;
use crate::circuit::{Circuit, Noise, Purpose, Wire};
use crate::crypto::server::{ServerMaterial, StoredKey};
use crate::crypto::tests::fixture::{COMPRESSED, SECRET, TWO_BIT, error, scaled};
use crate::crypto::{FRESH_VARIANCE, Seeded};
use crate::data::keys::ServerKey;
use dp_plan::digits::{Cells, Cost, Form, Grid, Machine, Role, Start, State, Style};
use dp_plan::{Border, Extreme, Input, Interval, Kernel, Op, Reach, Shape, Table, noise};

const SCORES: [i64; 4] = [0, 11, 40, 3];

/// Computes under encryption, and keeps every key.
struct Recorder<'a> {
    circuit: Circuit<'a>,
    style: Style,
    keys: Vec<Wire>,
}

impl Machine for Recorder<'_> {
    type Wire = Wire;
    type Error = Error;

    fn too_large(&self) -> Error {
        panic!("the values are small")
    }

    fn input(
        &mut self,
        _: usize,
        (i, j): (usize, usize),
        function: &dyn Fn(i64) -> i64,
    ) -> Result<Wire, Error> {
        let zero = Seeded::digits(&[0], &SECRET).expand_digits().remove(0);
        let zero = self.circuit.admit(zero, self.style.ring, Interval::point(0), FRESH_VARIANCE);
        Ok(self.sum(function(SCORES[(i * i + 3 * j) % SCORES.len()]), &[(1, &zero)]))
    }

    fn sum(&mut self, constant: i64, terms: &[(i64, &Wire)]) -> Wire {
        self.circuit.sum(self.style.ring, constant, terms)
    }

    fn variance(&self, terms: &[(i64, &Wire)]) -> f64 {
        Noise::sum(terms.iter().map(|(weight, wire)| (*weight, wire.noise()))).variance()
    }

    fn lookup(&mut self, key: &Wire, table: &Table, _: Role) -> Result<Wire, Error> {
        self.keys.push(key.clone());
        self.circuit.bootstrap(key, table, Purpose::Cell(self.style.kernel))
    }
}

/// `min(if up < left { up } else { diagonal } + score, 90)`: a comparison, a choice, a minimum
/// and the carries of all three.
fn form(style: Style) -> Form {
    let read = |up, left| Op::Read { matrix: 0, up, left };
    let mut ops = vec![read(1, 0), read(0, 1), read(1, 1), Op::Input(0), Op::Constant(90)];
    ops.extend([Op::Less(0, 1), Op::Select(5, 0, 2), Op::Add(6, 3), Op::Best(Extreme::Min, 7, 4)]);
    let (range, start) = (Interval::new(0, 90), Start::Matrix(Border::default()));
    let states = vec![State { name: String::new(), value: ops.len() - 1, range, start }];
    Form { summary: String::new(), ops, states, tallies: false, style, cost: Cost::default() }
}

#[test]
fn the_keys_of_digits_are_no_noisier_than_predicted() {
    let stored = StoredKey { tfhe: COMPRESSED.clone(), two_bit: Some(TWO_BIT.clone()) };
    let key = ServerKey { id: KeyId::SIMULATED, material: ServerMaterial::from_stored(stored) };
    let inputs =
        [Input::Matrix { a: Some(0), b: None, values: SCORES.map(|own| vec![own]).into() }];
    let (meter, lengths) = (Meter::default(), (4, scaled(5)));
    for (ring, kernel) in [(32, Kernel::OneBit), (28, Kernel::OneBit), (24, Kernel::TwoBit)] {
        let budget = (noise::budget(ring, 128) / kernel.variance()).floor();
        let form = form(Style { ring, kernel, budget, hands_on_fresh: false });
        let mut recorder = Recorder {
            circuit: Circuit::new(&key, 128, &meter),
            style: form.style,
            keys: Vec::new(),
        };
        let mut grid = Grid::new(Cells::new(&form, &inputs), Shape::Grid, Reach::Corner, lengths);
        let geometry = crate::engines::geometry::Geometry::whole(lengths.0, lengths.1);
        for (i, j) in geometry.wavefronts().flat_map(|front| front.cells()) {
            grid.cell(&mut recorder, i, j).unwrap();
        }
        recorder.circuit.flush().unwrap();

        let share = |key: &Wire| {
            let slots = error(&key.lwe(), 0) * f64::from(ring);
            ((slots - slots.round()) / f64::from(ring)).powi(2) / noise::BOOTSTRAP / key.variance()
        };
        let shares: Vec<f64> =
            recorder.keys.iter().filter(|key| key.variance() >= 1.0).map(share).collect();
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        println!(
            "ring {ring}, {kernel}: {mean:.3} of the predicted variance, from {} keys",
            shares.len()
        );
        // Five standard errors, where about three keys share each source of noise.
        let tolerance = 5.0 * (6.0 / shares.len() as f64).sqrt();
        assert!(shares.len() > 150 && mean < 1.0 + tolerance && mean > 0.3, "{mean}");
    }
}
