"""Work in other processes, which can be stopped at any moment. Timeouts and tables rest on this.

pool.py starts the processes and sends them calls, child.py is what each runs, and messages.py is what they exchange.
timeout.py runs one piece of work, there or in this process.
"""
