//! Reads the circles and text of an SVG's named groups.

pub struct Svg(pub String);

pub struct Tag<'a>(&'a str);

impl Tag<'_> {
    pub fn attribute(&self, name: &str) -> &str {
        self.0.split(&format!(" {name}=\"")).nth(1).map_or("", |rest| rest.split('"').next().unwrap())
    }

    pub fn number(&self, name: &str) -> f64 {
        self.attribute(name).parse().unwrap_or(0.0)
    }

    pub fn text(&self) -> &str {
        self.0.split(['>', '<']).nth(2).unwrap()
    }
}

impl Svg {
    pub fn tags(&self, group: &str, name: &str) -> Vec<Tag<'_>> {
        let inside = self.0.split(&format!("<g id=\"{group}\"")).nth(1).unwrap_or("").split("</g>").next().unwrap();
        inside.lines().filter(|line| line.starts_with(&format!("<{name} "))).map(Tag).collect()
    }

    pub fn texts(&self, group: &str) -> Vec<String> {
        self.tags(group, "text").iter().map(|tag| tag.text().to_owned()).collect()
    }

    /// The legend's lines as one text.
    pub fn legend(&self) -> String {
        self.texts("legend").join(" ")
    }

    /// The fill of each circle.
    pub fn fills(&self, group: &str) -> Vec<String> {
        self.tags(group, "circle").iter().map(|tag| tag.attribute("fill").to_owned()).collect()
    }
}
