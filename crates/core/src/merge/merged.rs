//! The outcome of a merge, and the way back from a symbol to its rows.

use super::clusterer::Clusterer;
use super::neighbors::RTreeIndex;
use super::tile::Tile;
use crate::counting_sort::key_starts;
use crate::index::{Fields, Span, Sum, Tree};
use crate::rect::Rect;
use crate::rows::Row;
use std::sync::Arc;

/// The symbols of one point set in and around a view.
#[derive(Default)]
pub struct Merged {
    pub sums: Vec<Sum>,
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
    /// Each with its symbol's index.
    fn runs(&self) -> impl Iterator<Item = (usize, &Span)> {
        self.tiles.iter().flat_map(|(tile, symbols)| {
            tile.runs.iter().map(|run| (symbols[usize::from(run.symbol)] as usize, &run.span))
        })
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
        Self { sums, tiles: tiles.into_iter().map(with_owners).collect(), looked_at }
    }
}
