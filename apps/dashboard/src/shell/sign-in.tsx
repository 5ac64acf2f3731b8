import { Card } from '@stillpoint/views';
import { apiKey, refusal } from '../api/session';
import { Field, Form } from '../ui/form';
import { Failure } from '../ui/states';
import { useStore } from '../ui/store';
import { useTitle } from './routes';

export function SignIn() {
  useTitle('Sign in');
  const reason = useStore(refusal);
  return (
    <div class="narrow">
      <Card title="Sign in" note="Open the link that the service printed when it started, or give an API key.">
        <Form
          onSubmit={(values) => {
            refusal.set(undefined);
            apiKey.set(values.text('key'));
          }}
        >
          <Field label="API key" name="key" type="password" pattern="\s*[!-~]+\s*" required />
          {reason && <Failure message={reason} />}
          <div class="controls">
            <button class="primary">Sign in</button>
          </div>
        </Form>
      </Card>
    </div>
  );
}
