"""The `rlcr` command, as a process."""

import socket
from concurrent.futures import ThreadPoolExecutor


def test_alone_it_lists_our_commands_and_makes_no_data(new_site):
    site = new_site()
    listed = site.run()
    assert all(f"\n  {name} " in listed for name in ("adduser", "backup", "demo", "restore", "serve"))
    assert "makemigrations" not in listed
    assert "--simulation" in site.run("serve", "--help")
    assert not site.folder.exists()


def test_commands_that_start_at_once_on_an_empty_folder_leave_its_mode_open(new_site):
    site = new_site()
    with ThreadPoolExecutor() as pool:
        tokens = list(pool.map(lambda n: site.token(f"admin{n}@iso.example", "admin"), range(2)))
    assert site.folder.stat().st_mode & 0o777 == 0o700

    server = site.serve("serve", "--simulation")
    for token in tokens:
        site.call(token, "GET", "/simulation/clock", 200)
    server.stop()
    assert site.run("serve", "--port", 0, status=1).startswith("This data is a simulation.")


def test_a_busy_port_is_named(new_site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        said = new_site().run("demo", "--port", port, status=1)
    assert said == f"Port {port} cannot be used. Address already in use. Choose another with --port.\n"


def test_a_database_that_refuses_is_named_without_a_traceback(new_site, refusing_port):
    site = new_site(DATABASE_URL=f"postgres://rlcr:hunter2@127.0.0.1:{refusing_port}/rlcr?ssl_mode=require")
    assert site.run("verify", status=1).strip() == 'The database cannot be used: invalid connection option "ssl_mode"'
