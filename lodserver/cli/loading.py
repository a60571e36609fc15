"""Another name for `lodserver.publish.loading`, which reads files into memory."""

from lodserver.publish.loading import Loaded as Loaded
from lodserver.publish.loading import load as load
