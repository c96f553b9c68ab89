//! Draws our seconds beside the paper's.

const WIDTH: usize = 640;
const TOP: usize = 40;
const ROW: usize = 40;
/// Where bars start, and the seconds that a bar of no length stands for.
const LEFT: f64 = 130.0;
const LEAST_SECONDS: f64 = 0.1;
const LONGEST_BAR: f64 = 440.0;

/// The seconds of one algorithm.
pub struct Bar {
    pub name: &'static str,
    pub here: f64,
    pub paper: Option<f64>,
}

pub fn draw(length: usize, bars: &[Bar]) -> String {
    let decades = |seconds: f64| (seconds / LEAST_SECONDS).log10().max(0.0);
    let longest = bars.iter().flat_map(|bar| [Some(bar.here), bar.paper]).flatten().map(decades);
    let scale = LONGEST_BAR / longest.fold(1.0, f64::max);
    let rectangle = |top: usize, seconds: f64, colour: &str| {
        let width = scale * decades(seconds);
        format!(
            "<rect x=\"{LEFT}\" y=\"{top}\" width=\"{width:.0}\" height=\"14\" fill=\"{colour}\"/>\
             <text x=\"{:.0}\" y=\"{}\">{seconds:.2}</text>\n",
            LEFT + width + 5.0,
            top + 11
        )
    };

    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"10\" y=\"20\" font-size=\"14\">Seconds at length {length}, on a log scale from \
         {LEAST_SECONDS}: here (blue) and in the paper (grey)</text>\n",
        TOP + ROW * bars.len()
    );
    for (index, bar) in bars.iter().enumerate() {
        let top = TOP + ROW * index;
        svg += &format!("<text x=\"10\" y=\"{}\">{}</text>\n", top + 19, bar.name);
        svg += &rectangle(top, bar.here, "#1f5fa8");
        svg.extend(bar.paper.map(|seconds| rectangle(top + 15, seconds, "#aaaaaa")));
    }
    svg + "</svg>"
}
