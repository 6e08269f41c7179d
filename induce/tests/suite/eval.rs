//! The measures, against closed forms.

use pcfg_induce::eval::WeakScores;

#[test]
fn weak_scores_are_the_shared_probability_mass() {
    let [learned, target] = ["S -> 'a' [0.8] | 'x'", "S -> 'a' | 'b'"].map(|text| text.parse().unwrap());
    let scores = WeakScores::of(&learned, &target, 5000, 1);
    for (actual, expected) in [(scores.precision, 0.8), (scores.recall, 0.5), (scores.f(), 0.8 / 1.3)] {
        assert!((actual - expected).abs() < 0.025, "{scores:?}");
    }
}
