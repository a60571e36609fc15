"""For any WSGI server: LODSERVER_SITE=/srv/site gunicorn --threads 32 wsgi:application"""

from lodserver.web.app import create_app

application = create_app()
