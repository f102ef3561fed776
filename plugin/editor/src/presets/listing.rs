//! Which presets the browser lists. It is worked out when something changes, not on every frame.

use westfold_common::preset::{Entry, Library};

use super::descriptions::Descriptions;

#[derive(Clone, Default, PartialEq)]
pub enum Filter {
    #[default]
    All,
    Favourites,
    /// With the subfolders inside it.
    Category(String),
}

impl Filter {
    pub fn label(&self) -> &str {
        match self {
            Self::All => "All",
            Self::Favourites => "Favourites",
            Self::Category(category) => category,
        }
    }
}

#[derive(Default)]
pub struct Listing {
    pub search: String,
    pub filter: Filter,
    pub descriptions: Descriptions,
    /// Each with the number of its presets that match the search.
    pub filters: Vec<(Filter, usize)>,
    /// Places in the library's entries.
    pub rows: Vec<usize>,
}

impl Listing {
    /// A preset matches if each word of the search is in its name, category or description.
    pub fn update(&mut self, library: &Library) {
        let (entries, search) = (library.entries(), self.search.to_lowercase());
        let matches: Vec<_> = entries
            .iter()
            .map(|entry| {
                let text = [&entry.name, &entry.category, self.descriptions.of(entry)];
                let text = text.join(" ").to_lowercase();
                search.split_whitespace().all(|word| text.contains(word))
            })
            .collect();

        self.filters = vec![(Filter::All, 0), (Filter::Favourites, 0)];
        // The places in `filters` of the last entry's category, and of the folders above it.
        let mut open: Vec<usize> = Vec::new();
        for (entry, &is_match) in entries.iter().zip(&matches) {
            open.retain(|&place| is_within(entry, self.filters[place].0.label()));
            let ends = entry.category.match_indices('/').map(|(end, _)| end);
            for end in ends.chain([entry.category.len()]).skip(open.len()) {
                open.push(self.filters.len());
                self.filters.push((Filter::Category(entry.category[..end].to_owned()), 0));
            }
            let favourites = library.is_favourite(entry).then_some(&1);
            for &place in [&0].into_iter().chain(favourites).chain(&open) {
                self.filters[place].1 += usize::from(is_match);
            }
        }
        if self.filters.iter().all(|(filter, _)| *filter != self.filter) {
            self.filter = Filter::All;
        }

        let passes = |entry| match &self.filter {
            Filter::All => true,
            Filter::Favourites => library.is_favourite(entry),
            Filter::Category(category) => is_within(entry, category),
        };
        self.rows = (0..entries.len()).filter(|&at| matches[at] && passes(&entries[at])).collect();
    }

    pub fn row_of(&self, library: &Library, entry: &Entry) -> Option<usize> {
        self.rows.iter().position(|&place| library.entries()[place].key() == entry.key())
    }
}

fn is_within(entry: &Entry, category: &str) -> bool {
    let rest = entry.category.strip_prefix(category);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}
