"""Reading text beside forks and signals."""

import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and POSIX signals")


def test_a_child_forked_while_another_thread_reads_can_read(run_script, models_folder):
    run_script("""
        import faulthandler, itertools, os, threading, time
        import onnxruntime, yaml
        from PIL import Image
        import autoseg
        from tests.support.samples import button, noise

        def watch():
            for seed in itertools.takewhile(lambda _: not done.is_set(), itertools.count()):
                scene = Image.fromarray(noise(seed, 50, 80, 3)).resize((480, 300))
                autoseg.locate(autoseg.Text("Over"), scene)

        autoseg.locate(button("Save"), button("Save"))
        done, watcher = threading.Event(), threading.Thread(target=watch)
        watcher.start()
        try:
            for _ in range(6):  # the first comes while the models load
                time.sleep(0.1)
                if not (child := os.fork()):
                    faulthandler.dump_traceback_later(60, exit=True)
                    is_wrong = autoseg.locate(autoseg.Text("Quit"), button("Save")) is not None
                    os._exit(is_wrong or not autoseg.locate(autoseg.Text("Save"), button("Save")))
                assert os.waitpid(child, 0)[1] == 0
        finally:
            done.set()
    """)


def test_ctrl_c_ends_a_pattern_that_never_does(run_script, models_folder):
    run_script(
        r"""
        import faulthandler, re, signal
        from PIL import Image
        import autoseg
        from tests.support.samples import label

        autoseg.set_threads(4)
        page = Image.new("RGB", (700, 400), "white")
        for row in range(8):
            line = label(f"Please enter the name of the customer account {row} here!")
            page.paste(line, (10, 40 * row))
        assert "customer" in autoseg.read_text(image=page)
        faulthandler.dump_traceback_later(60, exit=True)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.alarm(2)
        try:
            autoseg.locate(autoseg.Text(re.compile(r"(\w+\s?)+")), page)
        except KeyboardInterrupt:
            raise SystemExit(7)
    """,
        status=7,
    )
