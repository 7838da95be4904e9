"""Takes jobs through their lives with pyvo. Arguments: the server, a frame's id, a file that does not exist."""
import json
import sys
import warnings

import pyvo
import requests

warnings.simplefilter('ignore')
server, frame, gate = sys.argv[1:]
session = requests.Session()
session.trust_env = False
service = pyvo.dal.TAPService(server + '/uws', session=session)


def submit(**parameters):
    return service.submit_job('probe', input='ANY:' + frame, **parameters)


seen = {}
job = submit(label='<a> & "é"', runid='night <1>')
seen['created'] = job.phase
job.execution_duration = 600
job.destruction = '2099-01-02T03:04:05.000Z'
job.run().wait().raise_if_error()
seen.update(
    id=job.job_id,
    ended=job.phase,
    version=job.uws_version,
    runId=job.job.runid,
    destruction=job.destruction.isot,
    label=[each.content for each in job.job.parameters if each.id_ == 'label'],
    tail=session.get(job.result_uris[0]).content[2 * 2880:].decode(),
    listed=[each.jobid for each in service.get_job_list(phases=['COMPLETED', 'ERROR'], after='2001-01-01T00:00:00.000Z', last=1)],
    failed=submit(fault='no').run().wait().phase,
    aborted=submit(gate=gate).run().abort().phase,
)
url = job.url
job.delete()
seen['deleted'] = session.get(url).status_code
print(json.dumps(seen))
