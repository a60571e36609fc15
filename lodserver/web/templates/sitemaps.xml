<?xml version="1.0" encoding="UTF-8"?>
<sitemapindex xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">
  {% for address, release in sitemaps %}
    <sitemap><loc>{{ address }}</loc><lastmod>{{ release.record.date }}</lastmod></sitemap>
  {% endfor %}
</sitemapindex>
