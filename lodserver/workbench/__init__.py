"""The publisher's own pages. They write, so they are an application apart from the site's."""
