//! Uniform draws from a `Gen`, whose own integers lean towards extreme values.

use quickcheck::Gen;

pub trait Dice {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T;

    /// Both ends are included.
    fn between(&mut self, low: i64, high: i64) -> i64 {
        self.pick(&(low..=high).collect::<Vec<_>>())
    }

    fn below(&mut self, count: usize) -> usize {
        self.between(0, count as i64 - 1) as usize
    }

    fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }
}

impl Dice for Gen {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        self.choose(items).expect("something to pick from").clone()
    }
}
