//! F against the size of the corpus, for each learner.

use anyhow::Result;

use super::Args;
use super::table::against_target;

const SIZES: [usize; 6] = [50, 100, 200, 500, 1000, 2000];
/// Okabe and Ito's, which readers with any kind of colour vision can tell apart.
const COLOURS: [&str; 7] = [
    "#000000", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
];

pub(super) fn run(args: &Args) -> Result<()> {
    let name = args.only.first().map_or("clauses", String::as_str);
    let x = |size: usize| {
        60.0 + 400.0 * (size as f64 / SIZES[0] as f64).ln()
            / (SIZES[5] as f64 / SIZES[0] as f64).ln()
    };
    let y = |f: f64| 270.0 - 240.0 * f;
    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 320" font-family="sans-serif" font-size="13">"#
    );
    println!(r#"<rect width="640" height="320" fill="white"/><text x="14" y="154">F</text>"#);
    println!(r#"<text x="260" y="310" text-anchor="middle">sentences of {name}</text>"#);
    for f in [0.0, 0.25, 0.5, 0.75, 1.0] {
        println!(
            r##"<path d="M60 {0}H460" stroke="#ddd"/><text x="54" y="{0}" dy="4" text-anchor="end">{f}</text>"##,
            y(f)
        );
    }
    for size in SIZES {
        println!(
            r#"<text x="{:.0}" y="290" text-anchor="middle">{size}</text>"#,
            x(size)
        );
    }
    for (number, learner) in args.learners.iter().enumerate() {
        let point = |size: usize| {
            Ok(format!(
                "{:.0},{:.1}",
                x(size),
                y(against_target(name, size, learner, args)?[0])
            ))
        };
        let points: Vec<String> = SIZES.into_iter().map(point).collect::<Result<_>>()?;
        let dashes = if number < COLOURS.len() {
            "none"
        } else {
            "5 3"
        };
        let style = format!(
            r#"fill="none" stroke="{}" stroke-width="2" stroke-dasharray="{dashes}""#,
            COLOURS[number % COLOURS.len()]
        );
        println!(r#"<polyline points="{}" {style}/>"#, points.join(" "));
        println!(
            r#"<path d="M474 {0}h22" {style}/><text x="502" y="{0}" dy="4">{learner}</text>"#,
            34 + 22 * number
        );
    }
    println!("</svg>");
    Ok(())
}
