//! As much of Protocol Buffers as vector tiles and PMTiles use. `None` means that the bytes are garbled.

pub enum Value<'a> {
    Integer(u64),
    Bytes(&'a [u8]),
    Float(f64),
}

#[derive(Clone, Copy)]
pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn varint(&mut self) -> Option<u64> {
        let mut number = 0;
        for (index, byte) in self.0.iter().take(10).enumerate() {
            number |= u64::from(byte & 0x7f) << (7 * index);
            if byte & 0x80 == 0 {
                self.0 = &self.0[index + 1..];
                return Some(number);
            }
        }
        None
    }

    #[inline]
    pub fn zigzag(&mut self) -> Option<i64> {
        self.varint().map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
    }

    fn take(&mut self, length: u64) -> Option<&'a [u8]> {
        self.0.split_off(..usize::try_from(length).ok()?)
    }

    /// The next field's number and value.
    pub fn field(&mut self) -> Option<(u64, Value<'a>)> {
        let key = self.varint()?;
        let value = match key & 7 {
            0 => Value::Integer(self.varint()?),
            1 => Value::Float(f64::from_le_bytes(self.take(8)?.try_into().ok()?)),
            2 => Value::Bytes(self.varint().and_then(|length| self.take(length))?),
            5 => Value::Float(f32::from_le_bytes(self.take(4)?.try_into().ok()?).into()),
            _ => return None,
        };
        (key >> 3 > 0).then_some((key >> 3, value))
    }
}
