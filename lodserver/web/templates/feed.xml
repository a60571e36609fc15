<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
  {% set title = dataset.title("en").value %}
  <id>{{ dataset.record.version_base }}</id>
  <title>{{ title }}: releases</title>
  <author><name>{{ title }}</name></author>
  <updated>{{ steps | map(attribute="0.record.date") | max }}T00:00:00Z</updated>
  <link rel="self" href="{{ origin }}{{ urls.releases(dataset, 'feed.atom') }}"/>
  <link href="{{ origin }}{{ urls.releases(dataset) }}"/>
  {% for release, previous, counts in steps %}
    <entry>
      <id>{{ release.graph_name }}</id>
      <title>{{ title }} {{ release.version }}</title>
      <updated>{{ release.record.date }}T00:00:00Z</updated>
      <link href="{{ origin }}{{ urls.release(dataset, release.version) }}"/>
      {% if previous %}<link rel="related" href="{{ origin }}{{ urls.delta(dataset, previous.version, release.version) }}"/>{% endif %}
      <summary>{{ release.summary.concepts or release.summary.resources }} {{ "concepts" if release.summary.concepts else "resources" }}.{% if previous %} Since {{ previous.version }}: {{ counts.added }} added, {{ counts.deprecated }} deprecated, {{ counts.deleted }} deleted.{% if counts.arrived_deprecated %} Of those added, already deprecated: {{ counts.arrived_deprecated }}.{% endif %}{% endif %}</summary>
    </entry>
  {% endfor %}
</feed>
