//! The outcome of a merge, and the way back from a symbol to its rows.

use super::clusterer::Clusterer;
use super::neighbors::RTreeIndex;
use super::rules::Rules;
use super::tile::Tile;
use crate::counting_sort::key_starts;
use crate::index::{Fields, Span, Sum, Tree};
use crate::rect::Rect;
use crate::rows::Row;
use glam::DVec2;
use std::sync::Arc;

/// Where a symbol stands that was not made by merging, in the world.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub home: DVec2,
    pub center: DVec2,
    pub is_negative: bool,
}

/// The symbols of one point set in and around a view.
#[derive(Clone, Default)]
pub struct Merged {
    pub sums: Vec<Sum>,
    /// One for each symbol that is a row or a region, and the spans of those with their symbols. Else empty.
    pub spots: Vec<Spot>,
    spot_spans: Vec<(usize, Span)>,
    /// Each tile, and the symbol that each of its own ended in.
    tiles: Vec<(Arc<Tile>, Vec<u32>)>,
    /// The part of the world whose cells were looked at.
    pub looked_at: Rect,
}

/// The spans of the tree that hold the rows of each symbol.
pub struct SymbolSpans {
    spans: Vec<Span>,
    starts: Vec<usize>,
}

impl SymbolSpans {
    pub fn of(&self, symbol: usize) -> &[Span] {
        &self.spans[self.starts[symbol]..self.starts[symbol + 1]]
    }
}

impl Merged {
    /// Adds a symbol that is a row or a region.
    pub fn push(&mut self, sum: Sum, spot: Spot, spans: impl IntoIterator<Item = Span>) {
        self.spot_spans.extend(spans.into_iter().map(|span| (self.sums.len(), span)));
        self.sums.push(sum);
        self.spots.push(spot);
    }

    /// Whether a symbol, as it is drawn, touches an area of the world.
    pub fn touches(&self, symbol: usize, rules: &Rules, area: Rect) -> bool {
        match self.spots.get(symbol) {
            Some(spot) => rules.touches_from(spot.center, &self.sums[symbol], area),
            None => rules.touches(&self.sums[symbol], area),
        }
    }

    /// Those that do, each with its index.
    pub fn touching<'a>(&'a self, rules: &'a Rules, area: Rect) -> impl Iterator<Item = (usize, &'a Sum)> {
        self.sums.iter().enumerate().filter(move |(symbol, _)| self.touches(*symbol, rules, area))
    }

    /// Each with its symbol's index.
    fn runs(&self) -> impl Iterator<Item = (usize, &Span)> {
        let of_tiles = self.tiles.iter().flat_map(|(tile, symbols)| {
            tile.runs.iter().map(|run| (symbols[usize::from(run.symbol)] as usize, &run.span))
        });
        of_tiles.chain(self.spot_spans.iter().map(|(symbol, span)| (*symbol, span)))
    }

    pub fn spans(&self) -> SymbolSpans {
        let starts = key_starts(self.runs().map(|(symbol, _)| symbol), self.sums.len());
        let (mut spans, mut next) = (vec![0..0; starts[self.sums.len()]], starts.clone());
        self.runs().for_each(|(symbol, span)| {
            spans[next[symbol]] = span.clone();
            next[symbol] += 1;
        });
        SymbolSpans { spans, starts }
    }

    pub fn spans_of(&self, wanted: usize) -> Vec<Span> {
        self.runs().filter(|(symbol, _)| *symbol == wanted).map(|(_, span)| span.clone()).collect()
    }

    /// Visits the rows of the wanted symbols, each with its symbol's index.
    pub fn members(&self, tree: &Tree, is_wanted: impl Fn(usize) -> bool, mut visit: impl FnMut(usize, &Row)) {
        let mut reader = tree.reader(Fields::ALL);
        for (symbol, span) in self.runs().filter(|(symbol, _)| is_wanted(*symbol)) {
            reader.read(span, |batch| batch.rows.iter().for_each(|row| visit(symbol, row)));
        }
    }

    /// Settles symbols that stand for the tiles' own. `symbol_of` gives, in turn, the stand-in of each.
    pub(super) fn settled(
        mut clusterer: Clusterer,
        active: Vec<u32>,
        tiles: Vec<Arc<Tile>>,
        mut symbol_of: impl FnMut() -> usize,
    ) -> Self {
        clusterer.settle::<RTreeIndex>(active, true);
        let (owners, sums, _) = clusterer.finish();
        let looked_at = tiles.iter().fold(Rect::EMPTY, |all, tile| all.union(tile.bounds));
        let with_owners = |tile: Arc<Tile>| {
            let owners = tile.sums.iter().map(|_| owners[symbol_of()]).collect();
            (tile, owners)
        };
        Self { sums, tiles: tiles.into_iter().map(with_owners).collect(), looked_at, ..Self::default() }
    }
}
