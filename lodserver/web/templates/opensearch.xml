<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>{{ name[:16] }}</ShortName>
  <Description>{{ title[:1024] }}</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Url type="text/html" template="{{ search }}?q={searchTerms}"/>
  <Url type="application/x-suggestions+json" template="{{ suggest }}?q={searchTerms}"/>
</OpenSearchDescription>
