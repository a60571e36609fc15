<?xml version="1.0" encoding="UTF-8"?>
<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  {% for translations in pages %}
    {% set links %}
      {% for tag, address in translations.items() %}<xhtml:link rel="alternate" hreflang="{{ tag }}" href="{{ origin }}{{ address }}"/>{% endfor %}
    {% endset %}
    {% for address in translations.values() %}
      <url><loc>{{ origin }}{{ address }}</loc>{{ links }}</url>
    {% endfor %}
  {% endfor %}
</urlset>
