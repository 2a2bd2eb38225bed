//! Numbers and texts, without loss, in a form that deflates well.

use crate::rows::Texts;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

const MAX_DECIMALS: u8 = 9;

/// The lowest byte of every number, then the next byte of every number, and so on for as many as any has.
#[derive(Default, Serialize, Deserialize)]
pub struct Integers {
    len: usize,
    planes: Vec<Vec<u8>>,
}

impl Integers {
    pub fn new(numbers: &[u64]) -> Self {
        let bits = u64::BITS - numbers.iter().fold(0, |all, number| all | number).leading_zeros();
        let plane = |byte: u32| numbers.iter().map(|number| (number >> (8 * byte)) as u8).collect();
        Self { len: numbers.len(), planes: (0..bits.div_ceil(8)).map(plane).collect() }
    }

    pub fn of(numbers: impl Iterator<Item = impl Into<u64>>) -> Self {
        Self::new(&Vec::from_iter(numbers.map(Into::into)))
    }

    pub fn unpacked(&self) -> Vec<u64> {
        let mut numbers = vec![0; self.len];
        for (byte, plane) in self.planes.iter().enumerate() {
            numbers.iter_mut().zip(plane).for_each(|(number, part)| *number |= u64::from(*part) << (8 * byte));
        }
        numbers
    }
}

#[derive(Serialize, Deserialize)]
pub enum Floats {
    /// Without their points. The lowest bit is the sign if any is negative. All are one greater, and 0 is NaN.
    Decimal {
        decimals: u8,
        is_signed: bool,
        digits: Integers,
    },
    Single(Integers),
    Double(Integers),
}

impl Floats {
    pub fn new(numbers: &[f64]) -> Self {
        let is_signed = numbers.iter().any(|number| number.is_sign_negative());
        let with_decimals = |decimals: u8| {
            let scale = scale_of(decimals);
            let digits = |number: &f64| {
                let whole = (number.abs() * scale).round();
                let sign = u64::from(number.is_sign_negative());
                let is_exact = whole < 1e15 && whole / scale == number.abs();
                if is_exact {
                    Some(((whole as u64) << u8::from(is_signed) | sign) + 1)
                } else {
                    number.is_nan().then_some(0)
                }
            };
            let digits = Integers::new(&numbers.iter().map(digits).collect::<Option<Vec<_>>>()?);
            Some(Self::Decimal { decimals, is_signed, digits })
        };
        (0..=MAX_DECIMALS).find_map(with_decimals).unwrap_or_else(|| {
            match numbers.iter().all(|number| f64::from(*number as f32) == *number || number.is_nan()) {
                true => Self::Single(Integers::of(numbers.iter().map(|number| (*number as f32).to_bits()))),
                false => Self::Double(Integers::of(numbers.iter().map(|number| number.to_bits()))),
            }
        })
    }

    pub fn unpacked(&self) -> Vec<f64> {
        match self {
            Self::Decimal { decimals, is_signed, digits } => {
                let scale = scale_of(*decimals);
                let number = |digits: u64| {
                    let magnitude = (digits >> u8::from(*is_signed)) as f64 / scale;
                    if *is_signed && digits & 1 == 1 { -magnitude } else { magnitude }
                };
                digits.unpacked().into_iter().map(|digits| digits.checked_sub(1).map_or(f64::NAN, number)).collect()
            }
            Self::Single(bits) => bits.unpacked().into_iter().map(|bits| f32::from_bits(bits as u32).into()).collect(),
            Self::Double(bits) => bits.unpacked().into_iter().map(f64::from_bits).collect(),
        }
    }
}

fn scale_of(decimals: u8) -> f64 {
    10u64.pow(decimals.into()) as f64
}

/// Each different text once.
#[derive(Serialize, Deserialize)]
pub struct Dictionary {
    joined: String,
    lengths: Integers,
    /// For each row, 0 if its text is new, and else one more than the number of that text.
    entries: Integers,
}

impl Dictionary {
    pub fn new<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let (mut known, mut joined, mut lengths) = (FxHashMap::default(), String::new(), Vec::new());
        let entries = Integers::of(texts.map(|text| {
            known.get(text).copied().unwrap_or_else(|| {
                joined.push_str(text);
                lengths.push(text.len() as u64);
                known.insert(text, lengths.len() as u64);
                0
            })
        }));
        Self { joined, lengths: Integers::new(&lengths), entries }
    }

    pub fn unpacked(&self) -> Texts {
        let (mut texts, mut rest, mut lengths) = (Texts::default(), &*self.joined, self.lengths.unpacked().into_iter());
        for entry in self.entries.unpacked() {
            if entry > 0 {
                texts.repeat(entry as u32 - 1);
            } else {
                let (text, after) = rest.split_at(lengths.next().unwrap_or(0) as usize);
                texts.push(text);
                rest = after;
            }
        }
        texts
    }
}
